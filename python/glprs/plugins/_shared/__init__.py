"""What all plug-ins have in common. Nothing here imports a client."""
