"""Print environment.yml: the lock file's pins, for conda users."""

import re
from pathlib import Path

HEAD = """\
# The versions of requirements.lock, for conda. `make lock` writes this file.
name: pilotrct
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:"""

print(HEAD)
for pin in re.findall(r"^(\w.*?) \\$", Path("requirements.lock").read_text(), re.MULTILINE):
    print(f'      - "{pin}"')
print("      - --editable .")
