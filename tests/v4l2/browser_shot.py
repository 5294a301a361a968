"""Has Chromium take a picture with getUserMedia: browser_shot.py WIDTH HEIGHT FILE.png"""

import http.server
import os
import signal
import subprocess
import sys
import tempfile

width, height, path = sys.argv[1:]
PAGE = """<video autoplay></video><script>
const send = body => fetch("/", {method: "POST", body});
navigator.mediaDevices.getUserMedia({video: {width: %s, height: %s}}).then(stream => {
  const video = document.querySelector("video");
  video.srcObject = stream;
  video.onplaying = () => setTimeout(() => {
    const canvas = new OffscreenCanvas(video.videoWidth, video.videoHeight);
    canvas.getContext("2d").drawImage(video, 0, 0);
    canvas.convertToBlob().then(send);
  }, 1000);
}).catch(error => send(String(error)));
</script>""" % (width, height)
posted = []


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.end_headers()
        self.wfile.write(PAGE.encode())

    def do_POST(self):
        posted.append(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.shutdown()


server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
    flags = """--headless --disable-gpu --disable-quic --no-first-run --disable-sync
        --disable-background-networking --disable-component-update
        --use-fake-ui-for-media-stream""".split()
    # Chromium does not start as root with its sandbox.
    flags += ["--no-sandbox"] * (os.geteuid() == 0)
    url = f"http://localhost:{server.server_port}/"
    browser = subprocess.Popen(
        ["chromium", *flags, f"--user-data-dir={profile}", url],
        start_new_session=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    signal.signal(signal.SIGALRM, lambda *_: sys.exit("the page sent nothing"))
    signal.alarm(90)
    try:
        server.serve_forever()
    finally:
        os.killpg(browser.pid, signal.SIGKILL)
        browser.wait()
if not posted[0].startswith(b"\x89PNG"):
    sys.exit(posted[0].decode())
with open(path, "wb") as file:
    file.write(posted[0])
