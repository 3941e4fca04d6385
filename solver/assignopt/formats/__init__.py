"""Reading and writing instances, solutions and tables. Every failure is an `InputError`."""
