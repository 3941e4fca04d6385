"""Running a finished suite again, and packing it so that someone else can."""
