"""Tools for the workbench, which drive the hardware while the service is stopped."""
