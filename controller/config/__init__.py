"""From the text that a modeller wrote to checked, frozen settings."""
