"""Model to kernel: normalise, recognise the special forms, and decompose the rest."""
