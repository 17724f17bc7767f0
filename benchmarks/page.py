"""Changing the method on the local page, from the post to the new page's last byte, against a `run`."""

import re
import subprocess
import tempfile
import time
import urllib.request
from pathlib import Path
from statistics import median

from measure import COMMAND, once, real_data, report

BOUNDARY = "ntd-impact-benchmark"
post = urllib.request.build_opener(urllib.request.ProxyHandler({})).open


def upload(page: str, path: Path) -> None:
    opening = f'--{BOUNDARY}\r\nContent-Disposition: form-data; name="files"; filename="{path.name}"\r\n\r\n'
    body = opening.encode() + path.read_bytes() + f"\r\n--{BOUNDARY}--\r\n".encode()
    post(
        urllib.request.Request(
            page + "files", body, {"Content-Type": f"multipart/form-data; boundary={BOUNDARY}"}
        )
    ).read()


def main(folder: Path) -> None:
    if data := real_data():
        paths = [data / "ghi/ntd_2010.csv"]
    else:
        once([*COMMAND, "example", folder / "synthetic"])
        paths = list((folder / "synthetic").glob("synthetic*"))
    with subprocess.Popen(
        [*COMMAND, "serve", "--port", "0", "--no-browser"], stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            page, ratios = post(re.search(r"http\S+", server.stdout.readline())[0]).url, []
            for path in paths:
                upload(page, path)
            for method in ("conservative", "published") * 4:
                start = time.perf_counter()
                assert (
                    f"by the {method} method</h2>".encode()
                    in post(page + "choices", f"method={method}".encode()).read()
                )
                ratios.append(
                    (time.perf_counter() - start)
                    / once([*COMMAND, "run", *paths, "--out", folder / "results"]).seconds
                )
        finally:
            server.terminate()
    report("redraw / run, the slower method", max(median(ratios[::2]), median(ratios[1::2])), 0.5)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
