"""Files that are not read, known by their first bytes, and how to get a table out of each."""

import re
from pathlib import Path

from pilotrct.errors import InputError

_FORMATS = {
    rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01[\x00\x01]": ("a Stata file", "`export delimited` in Stata writes a CSV"),
    rb"\$FL[23]": ("an SPSS file", "File > Export > CSV Data in SPSS writes a CSV"),
    rb"\x00{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}": ("a SAS file", "`proc export dbms=csv` in SAS writes a CSV"),
    rb"RD[XAB][23]\n|X\n\x00\x00": ("an R data file", "`write.csv` in R writes a CSV"),
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ": (
        "compressed, as R's .rds and .RData files are",
        "unpack it, or export it as CSV with `write.csv` in R",
    ),
    rb"PAR1\x15|ARROW1\x00|FEA1\x00": (
        "a Parquet or Arrow file",
        "export it as CSV, with pandas' `to_csv` or the like",
    ),
    rb"\x89HDF|CDF[\x01\x02]": ("an HDF5 or NetCDF file", "export the table as CSV, with a column for each quantity"),
    rb"\x93NUMPY|\x80[\x02-\x05]\x95": ("a NumPy or pickle file", "export it as CSV, with a header"),
    rb"MATLAB 5\.0 MAT": ("a MATLAB file", "`writetable` in MATLAB writes a CSV"),
    rb"SQLite format 3\x00": ("an SQLite database", "export the table as CSV"),
    rb"%PDF-": ("a PDF", "copy its table to a spreadsheet, and save that as XLSX or CSV"),
    rb"\xd0\xcf\x11\xe0": ("an old-style or password-protected workbook", "save it as XLSX or CSV"),
    rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis": ("an OpenDocument file", "save it as XLSX or CSV"),
}


def refuse_foreign(data: bytes, path: Path) -> None:
    for signature, (kind, remedy) in _FORMATS.items():
        if re.match(signature, data[:100], re.DOTALL):
            raise InputError(f"{path}: is {kind}, which cannot be read; {remedy}")
