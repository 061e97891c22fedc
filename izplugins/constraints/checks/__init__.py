"""What each constraint means, in plain Python on values, sharing nothing with its propagator."""
