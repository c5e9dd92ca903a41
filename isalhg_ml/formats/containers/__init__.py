"""Files that hold other files or tables: zip archives, workbooks, Parquet and Arrow."""
