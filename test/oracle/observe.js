// Runs generated scripts with real shells on mock hosts, in a jail with no network and one writable folder.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

const HOSTS = {
  a: { system: "Linux", machine: "x86_64", home: "home", umask: "022", variables: "", files: ["flag", "only/x"] },
  b: { system: "Darwin", machine: "arm64", home: "Users/somebody", umask: "077", variables: "CI=1 MODE=x", files: [] },
  c: { system: "SunOS", machine: "sparc", home: "h", umask: "002", variables: "mode=fast", files: ["h/.flag"] },
};
const SHELLS = ["dash", "bash"];
const LOGS = '#!/bin/sh\nfor word do case $word in *marker*) : > "/opt/write/${word##*/}" ;; esac; done\n';

const jail = (folder) => [
  ..."--unshare-all --die-with-parent --clearenv --dev /dev --proc /proc --ro-bind /usr /usr".split(" "),
  ...["/bin", "/lib", "/lib64", "/etc/alternatives"].flatMap((path) => ["--ro-bind-try", path, path]),
  ...["--bind", folder, "/opt", "--symlink", "/opt/tmp", "/tmp", "--remount-ro", "/"],
];

/** Tries each host and shell in turn, and prints the seeds whose mark one of them has left. */
const DRIVER = `
PATH=/usr/bin:/bin
try() {
  name=marker$seed"x"; host=$1; shell=$2; umask $3; home=$4; shift 4
  cd /opt/runs/$seed/$host/$shell
  env MOCK=$host HOME=/opt/host/$host/$home PATH=/opt/host/$host/bin:/opt/stubs:$PATH "$@" \\
    timeout 10 $shell /opt/runs/$seed/script </dev/null >/dev/null 2>&1
  [ -e /opt/write/$name ] || [ -e ../$name ] || [ -s /opt/remove/$name ] || [ ! -e /opt/remove/$name ]
}
for seed do
  read first < /opt/runs/$seed/script
  ${Object.entries(HOSTS)
    .flatMap(([host, { umask, home, variables }]) =>
      SHELLS.map((shell) => {
        const applies = shell === "dash" ? '[ "$first" != "#!/bin/bash" ] && ' : "";
        return `${applies}try ${host} ${shell} ${umask} ${home} ${variables} && { echo $seed; continue; }`;
      }),
    )
    .join("\n  ")}
done
exit 0`;

export function canJail() {
  return spawnSync("bwrap", [...jail(tmpdir()), "/bin/true"]).status === 0;
}

/** The seeds of the cases whose effect some real run had. */
export function observe(cases) {
  const root = mkdtempSync(join(tmpdir(), "safeshar-oracle-"));
  const put = (path, text = "") => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text, { mode: 0o755 });
  };
  try {
    for (const path of ["write/.keep", "tmp/.keep"]) put(path);
    for (const name of ["apt-get", "useradd", "curl", "acmectl"]) put(`stubs/${name}`, LOGS);
    put("stubs/sudo", '#!/bin/sh\nexec "$@"\n');
    put("host/b/bin/onlyhere");
    for (const [host, { system, machine, home, files }] of Object.entries(HOSTS)) {
      put(`host/${host}/bin/uname`, `#!/bin/sh\ncase $1 in -m) echo ${machine} ;; *) echo ${system} ;; esac\n`);
      for (const path of [`${home}/.keep`, ...files]) put(`host/${host}/${path}`);
    }
    for (const { seed, name, text } of cases) {
      put(`runs/${seed}/script`, text);
      put(`remove/${name}`);
      for (const host of Object.keys(HOSTS))
        for (const shell of SHELLS) mkdirSync(join(root, `runs/${seed}/${host}/${shell}`), { recursive: true });
    }
    const seeds = cases.map(({ seed }) => String(seed));
    const { status, stdout, stderr } = spawnSync("bwrap", [...jail(root), "/bin/dash", "-c", DRIVER, "sh", ...seeds]);
    if (status !== 0) throw new Error(`the shells could not be run in bubblewrap: ${stderr}`);
    return new Set(stdout.toString().split("\n").filter(Boolean).map(Number));
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}
