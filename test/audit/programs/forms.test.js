import { describe, expect, test } from "vitest";
import { actionsOf, shown } from "./support.js";

/** A row is a command and then its actions. `U` stands for a site. */
function forms(title, rows) {
  describe(title, () => {
    test.each(rows)("%s", (command, ...expected) => {
      const actions = actionsOf(command.replaceAll("U/", "https://example.invalid/"));
      expect(actions.map((action) => shown(action).replaceAll("https://example.invalid/", "U/"))).toEqual(expected);
    });
  });
}

const fetched = (url, to, more = "") => [`download ${url}${more}`, `fetch ${url} ${to}${more}`];

test("a program that is not in the table has no answer, even for its version", () => {
  expect(actionsOf("acme --version")).toBeUndefined();
});

test("an unknown form keeps its arguments", () => {
  expect(actionsOf("docker exec a b")).toEqual([
    { does: "effect", effect: "unknown", target: "docker", text: "exec a b" },
  ]);
});

forms("what is not declared", [
  ["rm --frob -r /a", "remove /a (recursive)", "unknown rm"],
  ["rm -§ /a", "remove /a", "unknown rm"],
  ["rm --rec /a", "remove /a (recursive)"],
  ["rm --no /a", "remove /a"],
  ["cp --no a b", "copy a b", "unknown cp"],
  ["curl -o", "unknown curl"],
  ["curl § U/a", ...fetched("U/a", "-")],
  ["apt-get § install a", "package a"],
  ["apt-get § a", "unknown apt-get"],
  ["gcc --version"],
  ["ruby -v"],
  ["ruby -v a", "interpret a", "unknown ruby"],
  ["gcc a.c", "unknown gcc"],
  ["git diff --output=/a", "unknown git"],
  ["ip -batch f", "unknown ip"],
]);

forms("transfers", [
  ["curl -fsSLko a U/a", ...fetched("U/a", "a", " (insecure)")],
  ["curl example.invalid/a", ...fetched("example.invalid/a", "-", " (insecure)")],
  ["curl -O U/a -o /b U/b", ...fetched("U/a", "./a"), ...fetched("U/b", "/b")],
  ["curl --doh-url U/dns -JO U/a", ...fetched("U/a", "./*")],
  ["curl --data-urlencode k@/key U/u", "read /key", "upload U/u", "fetch U/u -"],
  ["curl -G -d a=b U/u", ...fetched("U/u", "-")],
  ["curl -H @/key U/u", "read /key", "upload U/u", "fetch U/u -"],
  ["curl -n U/a", "read ~/.netrc", ...fetched("U/a", "-")],
  ["curl -K f", "read f", ...fetched("*", "-"), "unknown curl"],
  ["curl -o b file:///etc/a", "write /etc/a b"],
  ["wget -nv --output-doc=/b U/a", ...fetched("U/a", "/b")],
  ["wget -e check_certificate=off U/a", ...fetched("U/a", "./a", " (insecure)")],
  ["wget -e output_document=/b U/a", ...fetched("U/a", "./a"), "unknown wget"],
  ["git clone --filter blob:none U/r.git", ...fetched("U/r.git", "./r")],
  ["git clone § § /r", ...fetched("*", "/r")],
  ["git clone § U/r", ...fetched("U/r", "./r")],
  ["git -c http.sslVerify=false -C /r pull", "fetch /r (insecure)"],
  ["git -c core.sshCommand=x fetch", "fetch .", "unknown git"],
  ["git config --file /c a.b c", "write /c (how=edit)"],
  ["git config core.hooksPath x", "write ./.git/config (how=edit)"],
  ["git config --global --get a.b c"],
  ["git submodule foreach x", "unknown git"],
  ["ssh -o ProxyCommand=x h", "upload h", "fetch h -", "unknown ssh"],
  ["scp -P 22 /key h:", "read /key", "upload h:"],
  ["rsync -avP --delete a/ /b/", "copy a/. /b/", "remove /b/* (recursive)"],
  ["rsync -a --delete a /b", "copy a /b", "remove /b/a/* (recursive)"],
]);

forms("files", [
  ["install -m 4755 -t /b /bin/sh", "copy /bin/sh /b (mode=4755)"],
  ["chmod -R o+w /a", "set-mode /a (mode=o+w recursive)"],
  ["chown -R u: /a /b", "set-owner /a (owner=u: recursive)", "set-owner /b (owner=u: recursive)"],
  ["ln -sf /a /b", "link /a /b"],
  ["tee -a /a", "write - /a (how=append)", "write - -"],
  ["dd if=/dev/zero of=/dev/sda", "write /dev/zero /dev/sda"],
  ["mkfs.ext4 -L x /dev/sda1", "write /dev/sda1"],
  ["wipefs -a /dev/sda", "write /dev/sda"],
  ["wipefs /dev/sda"],
  ["grep -f /p /a", "read /p", "read /a"],
  ["jq --arg a b . /c", "read /c"],
  ["find /a /etc -delete", "remove /a (recursive)", "remove /etc (recursive)"],
  ["find /a -mtime +1 -delete", "remove /a/*"],
  ["find /a -name b -o -name c -delete", "remove /a/*"],
  ["find /a -name -delete", "print /a/-delete", "print /a/*/-delete"],
  ["find /a -frob", "unknown find"],
  ["xargs -n 1 rm <<< /a /b", "start rm /a", "start rm /b"],
  ["xargs -I % cp % /b <<< §", "start cp * /b"],
  ["sed -zi s/a/b/ /a", "write /a /a (how=edit)"],
  ["sed -n '§p;w /b' /a", "write /a -", "write /b"],
  ["sed 'e x'", "write - -", "unknown sed"],
  ["sed s/a/b/e", "write - -", "unknown sed"],
  ["sed §", "write - -", "unknown sed"],
  ["awk '$1 > 2 { print \"a|b\" }' /a", "read /a"],
  ["awk '{ print | \"sh\" }'", "unknown awk"],
  ["awk '{ print > \"/b\" }'", "write /b (how=edit)"],
  ["tar xz --to-command=sh", "start sh -c sh", "unknown tar"],
  ["tar -I zstd -xf a -C /b", "unpack a /b"],
  ["tar xPf a", "unpack a .", "write *"],
  ["gunzip /a.tgz", "write /a.tgz /a.tar", "remove /a.tgz"],
]);

forms("checks", [
  ["shasum -a 256 a", "digest a"],
  ["sha256sum -c", "verify - (isList)"],
  ["openssl dgst -sha256 a", "digest a"],
  ["openssl dgst -verify k -signature s a", "read s", "verify a"],
  ["gpg --verify a.asc a", "verify a"],
  ["gpg --keyserver h --receive-keys A", "download h", "write ~/.gnupg (how=edit)"],
  ["minisign -Vm a -P K", "verify a"],
  ["cosign verify-blob --signature s a", "verify a"],
]);

forms("commands that start others", [
  ["sudo -T 10 a", "privilege sudo", "start a (root keepsOnly=)"],
  ["sudo -E a", "privilege sudo", "start a (root)"],
  ["sudo --preserve-env=A,B -u b a", "privilege sudo", "start a (keepsOnly=A,B)"],
  ["su root -- -c a", "privilege su", "start sh -c a (root)"],
  ["su - b -c a", "privilege su", "start sh -c a (keepsOnly=)"],
  ["env - A=1 a", "start A=1 a (keepsOnly=)"],
  ["flock /l -c a", "write /l (how=edit)", "start sh -c a"],
  ["chroot /r a", "unknown chroot", "start a"],
  ["python3 -m pip install a", "start pip install a"],
  ["python3.12 -c a", "unknown python3.12"],
  ["crontab - <<< 1 2 * * * a % b", "service cron 1 2 * * * a % b", "start sh -c a  (later)"],
  ["at least once <<< a"],
  ["at now <<< a", "service at a", "start sh -c a (later)"],
]);

forms("packages", [
  ["dnf update -y", "package * (how=update)"],
  ["apt-get update"],
  ["apt-get purge -y a", "package a (how=remove)"],
  ["apt-get -s install a"],
  ["apt-get --allow-unauthenticated install a", "package a (insecure)"],
  ["apt-get -o APT::Update::Pre-Invoke::=a update", "start sh -c a"],
  ["apt-get -o Dir::Bin::dpkg=a update", "unknown apt-get"],
  ["apt-get -o Dpkg::Options::=--force-confold upgrade", "package * (how=update)"],
  ["dpkg -i /t/a.deb", "install /t/a.deb", "package a.deb"],
  ["rpm -Uvh U/a.rpm", ...fetched("U/a.rpm", "/tmp/*/a.rpm"), "install /tmp/*/a.rpm", "package a.rpm"],
  ["rpm -E '%(a)'", "unknown rpm"],
  ["yum --setopt=gpgcheck=0 install a", "package a (insecure)"],
  ["zypper search a"],
  ["pacman -Syu a", "package * (how=update)", "package a"],
  ["pacman -Rns a", "package a (how=remove)"],
  ["npm update -g", "package * (how=update)"],
  ["npx -y a --frob", "download a", "run-download a"],
  ["pip config set a b", "write ~/.config/pip/pip.conf (how=edit)"],
  ["update-alternatives --install /l n /p 1 --slave /m o /q", "link /p /l", "link /q /m"],
]);

forms("services, accounts and the system", [
  [
    "docker run -d --name n -v /a:/a -v /b:/b:ro -v c:/c i -x",
    "download i",
    "service n",
    "write /a (how=edit)",
    "read /b",
  ],
  ["docker run --privileged i", "download i", "run-download i", "privilege docker --privileged"],
  ["podman container stop n", "service n (how=stop)"],
  ["docker volume ls"],
  ["systemctl disable --now a", "service a (how=stop)"],
  ["systemctl § start a", "service a"],
  ["systemctl is-active a"],
  ["/etc/init.d/a stop", "service a (how=stop)"],
  ["useradd --expiredate 2030-01-01 -G sudo,adm b", "account b (text=sudo,adm)"],
  ["useradd -ou 0 b", "account b (text=root)"],
  ["usermod -aG docker §", "account * (how=update text=docker)"],
  ["gpasswd -a b wheel", "account b (how=update text=wheel)"],
  ["adduser b sudo", "account b (how=update text=sudo)"],
  ["userdel b", "account b (how=remove)"],
  ["modprobe a", "system modprobe a"],
  ["modprobe -n a"],
  ["ufw allow 1", "system ufw allow 1"],
  ["ufw status"],
  ["iptables -t nat -A A -j B", "system iptables -t nat -A A -j B"],
  ["iptables -nL"],
  ["sysctl -w a=1", "system sysctl -w a=1"],
  ["sysctl -n a"],
  ["mount -o remount /", "system mount -o remount /"],
  ["mount"],
  ["kill -HUP §", "system kill -HUP *"],
  ["kill -0 §"],
]);
