"""The global library: the system tenant's forms, and the gallery from which they are copied."""
