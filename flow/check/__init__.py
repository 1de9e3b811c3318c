"""Design rules and connectivity, read from the written geometry."""
