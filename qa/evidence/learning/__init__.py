"""Learning what a library knows from its own records: `area0 learn`."""
