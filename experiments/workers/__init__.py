"""Run strategies and families under a time limit. `session.Session` is the entry point."""
