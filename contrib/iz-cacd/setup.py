import subprocess
import sys

from setuptools import setup

# pip hides the installed packages from a build, and izcore is on no index to fetch it from.
ASK = [sys.executable, "-EP", "-c", "import izcore.build; print(izcore.build.INCLUDE_PATH)"]
try:
    import izcore.build
except ImportError:
    found = subprocess.run(ASK, capture_output=True, text=True)
    if found.returncode:
        sys.exit("Install izcore first. If it is installed, build with --no-build-isolation.")
    sys.path.append(found.stdout.strip())
    import izcore.build

setup(ext_modules=izcore.build.extensions("iz_cacd.chooser", root="src"))
