"""Runs the pages of `gfc web` in headless Chromium, as a user would."""
import os
import shutil
import subprocess
import tempfile
import unittest
from io import BytesIO
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np
from PIL import Image
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.remote.webelement import WebElement
from selenium.webdriver.support.ui import Select, WebDriverWait

PROGRAMS = Path(os.environ["GFC_PROGRAM_FOLDER"])
WIDTH, HEIGHT = 121, 90
PATIENCE = 120
READ_CANVAS = """
    const canvas = document.querySelector('canvas'), gl = canvas.getContext('webgl2');
    const pixels = new Uint8Array(4 * canvas.width * canvas.height);
    requestAnimationFrame(() => requestAnimationFrame(() => {
      gl.bindFramebuffer(gl.FRAMEBUFFER, null);
      gl.readPixels(0, 0, canvas.width, canvas.height, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
      arguments[0](Array.from(pixels));
    }));"""


def start_browser(*flags: str) -> webdriver.Chrome:
    browser, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not browser or not driver:
        raise RuntimeError("this test needs chromium and chromedriver on the PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    for flag in ("--headless", "--window-size=700,700", "--use-angle=swiftshader", "--enable-unsafe-swiftshader",
                 "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
                 "--disable-quic", "--disable-sync", "--no-first-run", "--no-proxy-server",
                 "--host-resolver-rules=MAP * ~NOTFOUND", *flags,
                 *(["--no-sandbox"] if os.geteuid() == 0 else [])):
        options.add_argument(flag)
    started = webdriver.Chrome(service=Service(driver), options=options)
    started.set_script_timeout(PATIENCE)
    return started


class PageTest(unittest.TestCase):
    folder: Path
    browser: webdriver.Chrome

    @classmethod
    def run_program(cls, program: str, *arguments: str) -> bytes:
        return subprocess.run([PROGRAMS / program, *arguments], cwd=cls.folder, check=True, capture_output=True).stdout

    @classmethod
    def publish(cls, name: str, *arguments: str) -> None:
        cls.run_program("gfc", "encode", *arguments, "-o", f"{name}.gfc")
        cls.run_program("gfc", "web", f"{name}.gfc", "-o", f"{name}.html")

    @classmethod
    def cut_out(cls, folder: str, mode: str) -> None:
        """The scene's views inside a disc: with a soft edge if the mode has alpha, and otherwise on white."""
        (cls.folder / folder).mkdir()
        y, x = np.mgrid[:HEIGHT, :WIDTH]
        for i, view in enumerate(sorted((cls.folder / "scene").iterdir())):
            alpha = np.clip((35 - np.hypot(x - 55 - i % 4, y - 45 + i // 4)) * 60, 0, 255).astype(np.uint8)
            image = Image.open(view).convert(mode)
            if mode == "I":
                image = Image.fromarray(np.where(alpha > 0, np.asarray(image) * 250, 65535).astype(np.uint16))
            else:
                image.putalpha(Image.fromarray(alpha))
            image.save(cls.folder / folder / view.name)

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        sample = ("--grid", "3x4", "--size", f"{WIDTH}x{HEIGHT}", "--baseline", "2")
        cls.run_program("render_sample", "scene", *sample)
        cls.run_program("render_sample", "mirrored", *sample, "--mirror-rows")
        (cls.folder / "mirrored/view_01_01.png").unlink()
        cls.publish("scene", "scene", "--mode", "vq")
        cls.publish("mirrored", "mirrored", "--mode", "vq")
        cls.browser = start_browser()
        cls.addClassCleanup(cls.browser.quit)

    def open(self, name: str, address: str = "") -> WebElement:
        self.browser.get("about:blank")
        self.browser.get(f"{(self.folder / name).as_uri()}.html#{address}")
        message = self.browser.find_element(By.ID, "message")
        WebDriverWait(self.browser, PATIENCE, 0.05).until(lambda _: not message.text.startswith("Loading"))
        self.assertEqual(message.text, "")
        return self.browser.find_element(By.ID, "picture")

    def go_to(self, address: str, meanwhile: str = "") -> None:
        """The script `meanwhile` runs before the page hears of the address."""
        self.browser.execute_async_script("addEventListener('hashchange', () => arguments[1](), {once: true});"
                                          f"location.hash = arguments[0]; {meanwhile}", address)

    def shown(self) -> np.ndarray:
        return np.array(self.browser.execute_async_script(READ_CANVAS)).reshape(HEIGHT, WIDTH, 4)[::-1]

    def rendered(self, name: str, address: str) -> np.ndarray:
        """In 8-bit RGBA that is premultiplied, as the canvas is."""
        options = [f"--{option}={value}" for option, value in parse_qsl(address)]
        image = Image.open(BytesIO(self.run_program("gfc", "render", f"{name}.gfc", *options, "-o", "-")))
        if image.mode.startswith("I"):
            image = Image.fromarray(np.round(np.asarray(image) / 257).astype(np.uint8))
        pixels = np.asarray(image.convert("RGBA")).astype(float)
        pixels[..., :3] *= pixels[..., 3:] / 255
        return np.round(pixels)

    def assert_shows(self, name: str, address: str) -> None:
        """Within one level, since a file with alpha is rounded before it is premultiplied; truncating would shift
        the mean by 0.5."""
        difference = self.shown() - self.rendered(name, address)
        self.assertLessEqual(np.abs(difference).max(), 1, address)
        self.assertLess(abs(difference.mean()), 0.2, address)

    def settled_address(self) -> str:
        """The page's own timer was set earlier, for no longer."""
        return self.browser.execute_async_script("setTimeout(() => arguments[0](location.hash.slice(1)), 200)")

    def camera(self) -> dict[str, list[float]]:
        return {name: [float(n) for n in value.split(",")] for name, value in parse_qsl(self.settled_address())}

    def test_pixels_match_gfc_render(self) -> None:
        self.cut_out("soft", "RGB")
        self.cut_out("grey", "L")
        self.cut_out("deep", "I")
        for name in ("soft", "grey", "deep"):
            self.publish(name, name, "--mode", "vq")
        for name in ("scene", "mirrored", "soft", "grey", "deep"):
            self.open(name)
            for address in ("at=0,3&focus=0&aperture=0", "at=1,1&focus=1&aperture=0", "at=0.3,1.7&focus=0.8&aperture=0",
                            "at=1.5,0.25&focus=-1.9&aperture=0.6", "at=1,2&focus=31.3&aperture=3"):
                with self.subTest(name=name):
                    self.go_to(address)
                    self.assert_shows(name, address)

    def test_a_new_address_wins_over_one_that_the_page_was_about_to_write(self) -> None:
        self.open("scene")
        self.go_to("at=0,3", meanwhile="history.replaceState(null, '', '#at=1,2')")
        self.assert_shows("scene", "at=0,3")
        self.assertEqual(self.camera()["at"], [0, 3])

    def test_dragging_and_arrow_keys_move_the_camera_as_the_screen_suggests(self) -> None:
        for name, direction in (("scene", 1), ("mirrored", -1)):
            canvas = self.open(name)
            before = self.shown()
            webdriver.ActionChains(self.browser, 0).drag_and_drop_by_offset(canvas, 60, 40).perform()
            row, column = self.camera()["at"]
            self.assertLess(column, 2)
            self.assertLess(direction * (row - 1), 0)
            self.assertGreater(np.abs(self.shown() - before).mean(), 1)
            self.assert_shows(name, self.settled_address())
            webdriver.ActionChains(self.browser).send_keys(Keys.RIGHT, Keys.RIGHT, Keys.DOWN).perform()
            np.testing.assert_allclose(self.camera()["at"], [row + direction * 0.25, column + 0.5], atol=1e-3)

    def test_a_click_focuses_on_what_is_there(self) -> None:
        for name in ("scene", "mirrored"):
            canvas = self.open(name)
            # The ball and the wall, in heights of the picture from its centre.
            for x, y, disparity in ((0.24, 0.1, 0.8), (-0.28, -0.02, -0.3)):
                offset = [round(place * canvas.size["height"]) for place in (x, y)]
                webdriver.ActionChains(self.browser, 0).move_to_element_with_offset(canvas, *offset).click().perform()
                camera = self.camera()
                self.assertAlmostEqual(camera["focus"][0], disparity, delta=0.2)
                self.assertEqual(camera["at"], [1, 2])
                self.assert_shows(name, self.settled_address())

    def test_the_slider_and_the_switch_work_and_names_stay_text(self) -> None:
        slab, title = '<b>"&amp;{{packed}}', "<script>document.title='x'<!-- {{title}} é"
        shutil.copytree(self.folder / "mirrored", self.folder / slab)
        self.publish(title, "scene", slab, "--mode", "vq")
        self.open(title)
        self.assertEqual((self.browser.title, self.browser.find_element(By.TAG_NAME, "h1").text), (title, title))
        switch = Select(self.browser.find_element(By.ID, "slab"))
        self.assertEqual([option.text for option in switch.options], ["scene", slab])
        switch.select_by_index(1)
        self.browser.find_element(By.ID, "aperture").send_keys(Keys.RIGHT * 10)
        self.assert_shows(title, "slab=1&at=1,2&aperture=0.5")

    def test_another_mode_is_converted(self) -> None:
        self.publish("exact", "mirrored", "--lossless", "--effort", "1")
        for address in ("at=2,1", "at=0.5,2.5&focus=2&aperture=1"):
            self.open("exact", address)
            error = np.square(self.shown() - self.rendered("exact", address))[..., :3].mean()
            self.assertGreater(10 * np.log10(255**2 / error), 32)

    def test_it_fits_a_phone_and_loads_nothing(self) -> None:
        self.addCleanup(self.browser.execute_cdp_cmd, "Emulation.clearDeviceMetricsOverride", {})
        for width, height in ((320, 568), (667, 375)):
            self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                                         {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": True})
            self.assertGreater(self.open("scene").size["width"], 250)
            for name in ("picture", "aperture", "focus"):
                box = self.browser.find_element(By.ID, name).rect
                self.assertTrue(0 <= box["x"] <= width - box["width"] and 0 <= box["y"] <= height - box["height"], box)
        self.assertEqual(self.browser.execute_script("return performance.getEntriesByType('resource')"), [])

    def test_without_webgl2_it_says_so(self) -> None:
        with start_browser("--disable-webgl2") as browser:
            browser.get((self.folder / "scene.html").as_uri())
            self.assertIn("needs WebGL2", browser.find_element(By.ID, "message").text)
            self.assertFalse(browser.find_element(By.ID, "aperture").is_displayed())
