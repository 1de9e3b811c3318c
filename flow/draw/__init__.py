"""From placed parts to geometry."""
