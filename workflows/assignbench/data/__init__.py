"""The papers and the suites that ship. They use the engine from above, as a user's would."""
