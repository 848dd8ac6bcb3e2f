"""Holds tools for those who run or maintain Sidework: health checks, metrics and the translation updater."""
