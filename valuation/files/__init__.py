"""What comes in and goes out: typed numbers, scenario files, links, forecasts and workbooks."""
