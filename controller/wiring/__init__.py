"""From a configuration to a diagram, a pin table and a parts list."""
