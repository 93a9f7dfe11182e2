"""A progress record as a full schedule of past work ("facts"), from which a re-plan starts."""
