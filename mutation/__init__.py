"""The mutation study, which measures the share of planted bugs that the cross-check's pass catches."""
