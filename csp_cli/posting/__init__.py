"""From a flat model to the kernel: which propagators each constraint gets."""
