"""From a failure to a nogood."""
