"""`csp trace`: each removal, decision and failure of a run, as an event with its reason."""
