"""For each kind of subject: its charts, its tables and its report."""
