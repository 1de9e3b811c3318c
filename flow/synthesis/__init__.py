"""From a spec's job to an ideal network. Knows no geometry."""
