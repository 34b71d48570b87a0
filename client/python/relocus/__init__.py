"""Relocus decides where k things should be over time, with a proven gap."""

from relocus._version import __version__

__all__ = ["__version__"]
