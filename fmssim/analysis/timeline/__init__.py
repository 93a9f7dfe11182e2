"""A schedule read against its scenario: what each resource did, and when."""
