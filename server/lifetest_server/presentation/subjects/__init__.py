"""For each kind of subject: its answer in plain words, its charts, its tables and the detail of its report."""
