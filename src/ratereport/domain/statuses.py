"""What can be said of a value, from the mildest to the gravest."""

OK, UNRELIABLE, WITHHELD, MISSING, HIDDEN = STATUSES = ["ok", "unreliable", "withheld", "missing", "hidden"]
