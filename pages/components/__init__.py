"""What the pages share: the frame, the current day and run, maps, charts, tables and forms."""
