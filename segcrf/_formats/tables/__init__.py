"""Labels in rows: .lab, CSV, TSV, JSON, JAMS and the table for people."""
