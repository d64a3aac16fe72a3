"""Make sure that the tests of the workbook's formulas have LibreOffice Calc, if we may install Debian's."""

import os
import shutil
import subprocess


def can_install():
    return bool(shutil.which("apt-get")) and os.geteuid() == 0


def main():
    if shutil.which("soffice"):
        return
    if not can_install():
        print("LibreOffice is missing and cannot be installed, so the workbook's formulas are not recalculated.")
        return
    quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    subprocess.run(["apt-get", "update", "-qq"], env=quiet, check=False)
    install = ["apt-get", "install", "-y", "-qq", "--no-install-recommends", "libreoffice-calc-nogui"]
    subprocess.run(install, env=quiet, stdout=subprocess.DEVNULL, check=False)


if __name__ == "__main__":
    main()
