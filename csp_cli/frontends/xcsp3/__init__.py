"""XCSP3-core (Boussemart, Lecoutre, Audemard and Piette), read as it streams."""
