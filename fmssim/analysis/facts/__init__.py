"""The facts of a record as a full schedule, from which a re-plan goes on."""
