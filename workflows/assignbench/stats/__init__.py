"""Statistics over runs. The instance is the unit: its seeds are averaged first."""
