"""Exit statuses. The last two are what a shell reports for the signals SIGINT and SIGPIPE."""

NO_VALID_SCHEDULE = 1
BAD_INPUT = 2
INTERRUPTED = 130
CLOSED_PIPE = 141
