"""From mentions to persons and families. `stage.link` is the way in."""
