// Works the site in web/site as a new user would. `.ci/web` builds it and runs this.

const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const http = require("node:http");
const path = require("node:path");
const { chromium } = require("playwright-core");

const [executablePath, binary, pictures] = process.argv.slice(2);
const SITE = "web/site";
const MOST_DOWNLOAD_BYTES = 15e6;
const PATIENCE_MS = 600_000;
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".svg": "image/svg+xml" };
const FIELD = JSON.stringify({
  type: "Polygon",
  coordinates: [[[5, 52], [5.0012, 52], [5.0013, 52.0005], [5, 52.0004], [5, 52]]],
});

function serve() {
  const names = fs.readdirSync(SITE);
  const server = http.createServer((request, response) => {
    const name = path.basename(request.url.split("?")[0]) || "index.html";
    if (request.method !== "GET" || !names.includes(name)) return response.writeHead(404).end();
    response.writeHead(200, { "Content-Type": TYPES[path.extname(name)] ?? "application/octet-stream" });
    fs.createReadStream(path.join(SITE, name)).pipe(response);
  });
  return new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(server)));
}

// Finds controls by their text, in the outline that the window publishes.
class Window {
  constructor(page) {
    this.page = page;
  }

  async see(text) {
    const pattern = `^(-?\\d+) (-?\\d+) (${text})$`;
    const find = (pattern) => [...(globalThis.windrowHost?.outline?.match(new RegExp(pattern, "m")) ?? [])].slice(1, 4).join("\n");
    const found = await this.page.waitForFunction(find, pattern, { polling: 100 });
    const [x, y, words] = (await found.jsonValue()).split("\n");
    return { x: Number(x), y: Number(y), words };
  }

  async frames(count = 3) {
    const first = await this.page.evaluate(() => parseInt(windrowHost.outline.slice(6)));
    await this.page.waitForFunction((last) => parseInt(windrowHost.outline.slice(6)) >= last, first + count, { polling: 50 });
  }

  async click(text) {
    await this.see(text);
    await this.frames(1);
    const { x, y } = await this.see(text);
    await this.page.mouse.move(x, y);
    await this.frames(2);
    // Drawn in software, a frame can last longer than a click may.
    await this.page.mouse.click(x, y);
    await this.frames(2);
  }

  async press(key, modifier) {
    const keys = [modifier, key].filter(Boolean);
    for (const [act, each] of [...keys.map((each) => ["down", each]), ...keys.reverse().map((each) => ["up", each])]) {
      await this.page.keyboard[act](each);
      await this.frames(2);
    }
  }

  async enter(control, text) {
    await this.click(control);
    await this.press("a", "Control");
    await this.page.keyboard.type(text);
    await this.press("Enter");
  }

  async drop(files) {
    await this.page.evaluate((files) => {
      const dataTransfer = new DataTransfer();
      for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
      document.querySelector("canvas").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, files);
  }

  async download(item) {
    await this.click("File");
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.click(item)]);
    return fs.readFileSync(await download.path(), "utf8");
  }

  async followLink(item) {
    await this.click("File");
    await this.click(item);
    await this.see("The link is copied.");
    const link = await this.page.evaluate(() => navigator.clipboard.readText());
    await this.page.goto("about:blank");
    await this.page.goto(link);
    await this.see("The farm");
    assert.equal(new URL(this.page.url()).hash, "");
  }

  async step(name) {
    await this.frames();
    if (pictures) await this.page.screenshot({ path: path.join(pictures, `web-${name}.png`) });
    console.log(`ok: ${name}`);
  }
}

async function watchTheMeadow(window) {
  const percent = async () => parseInt((await window.see("\\d+%")).words);
  await window.see("3\\d%");
  await window.step("opening");
  const before = await percent();
  await window.click("64×");
  while ((await percent()) <= before) await window.frames();
  await window.click("Fork");
  await window.see("What if…");
  await window.click("Max");
  await window.step("fork");
  await window.click("Back to the run");
  await window.click("Max");
  await window.see("The harvest is in");
  await window.step("meadow");
  const native = execFileSync(binary, ["run", "meadow", "--json"], { encoding: "utf8" });
  assert.equal(await window.download("Save this run's results.*"), native);
}

async function bringAField(window) {
  await window.drop({ "farm.gpkg": "SQLite format 3\0" });
  await window.see(".*GeoPackage cannot be read in a browser.*");
  await window.click("Cancel");
  await window.drop({ "plot.geojson": FIELD, "notes.txt": "Sown in May." });
  await window.see("plot.*");
  await window.drop({ "home.geojson": FIELD });
  await window.see("home.*");
  await window.click("Max");
  await window.see("The harvest is in");
  await window.step("field");
  await window.click("Close");
  await window.click("Select .*");
  await window.enter("robots.0.battery.capacity_wh = .*", "1234");
  assert.match(await window.download("Save scene Ctrl S"), /capacity_wh: 1234/);
  await window.followLink("Copy a link to this scene");
  await window.click("Select .*");
  await window.see("robots.0.battery.capacity_wh = 1234.*");
  await window.step("link");
  for (const screen of ["Edit", "Planners", "Seeds"]) {
    await window.click(screen);
    if (screen === "Seeds") for (const control of ["10", "Run 10 seeds"]) await window.click(control);
    if (screen === "Seeds") await window.see("10 of 10 runs finished.*");
    await window.step(screen.toLowerCase());
  }
}

async function playALevel(window, address) {
  await window.click("Campaign");
  await window.click("3\\. .*, 0 stars");
  await window.followLink("Copy a link to this plan");
  await window.see("3\\. .*");
  await window.step("plan");
  await window.click("Go");
  await window.click("Max");
  const stars = parseInt((await window.see("[1-3] of 3 stars")).words);
  await window.step("scored");
  await window.page.goto(address);
  await window.click("Campaign");
  await window.see(`3\\. .*, ${stars} stars?`);
  await window.step("progress");
}

async function main() {
  const bytes = fs.readdirSync(SITE).reduce((sum, name) => sum + fs.statSync(path.join(SITE, name)).size, 0);
  console.log(`The download is ${(bytes / 1e6).toFixed(1)} MB.`);
  assert.ok(bytes <= MOST_DOWNLOAD_BYTES);
  const server = await serve();
  const origin = `http://127.0.0.1:${server.address().port}`;
  // Mesa, on a virtual screen, draws over twice as fast as the headless browser's own software renderer.
  const args = ["--use-angle=gl", "--ignore-gpu-blocklist", "--disable-quic"];
  const browser = await chromium.launch({ executablePath, headless: false, args });
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, permissions: ["clipboard-read", "clipboard-write"] });
  const faults = [];
  page.setDefaultTimeout(Number(process.env.PATIENCE_S) * 1000 || PATIENCE_MS);
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().includes(origin) || faults.push(`it asked for ${request.url()}`));
  try {
    const [window, address] = [new Window(page), `${origin}/?outline`];
    await page.goto(address);
    await window.see("The farm");
    await watchTheMeadow(window);
    await bringAField(window);
    await playALevel(window, address);
    assert.deepEqual(faults, []);
  } catch (error) {
    console.error(faults.join("\n"), await page.evaluate(() => globalThis.windrowHost?.outline));
    throw error;
  } finally {
    await browser.close();
    server.close();
  }
}

main();
