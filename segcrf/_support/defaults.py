"""Defaults that the command's help must know without importing anything heavy."""

DEFAULT_MODEL = "general"
