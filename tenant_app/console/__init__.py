"""The platform's console. Its pages are those of the system tenant's one workspace."""
