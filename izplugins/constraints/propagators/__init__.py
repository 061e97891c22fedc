"""The compiled side of each constraint. Each module ends with the kinds that it registers."""
