import type { ByteString } from "../../core/bytes.js";
import type { Action } from "../../sandbox/actions.js";
import { WILDCARD } from "../../sandbox/wildcard.js";
import { changesSystem, edits, effects, isNamed, named, reads, unknown, writes } from "./builders.js";
import type { CommandLine } from "./command-line.js";
import { looking, type Program, type Programs } from "./program.js";

const LISTING =
  looking(`-alqs -fn= --all --quiet --latest --no-trunc --short --services --images --filter= --format= --type=
  --tail= --since=`);
const LOGS = looking("-ft -n= --follow --timestamps --tail= --since=");

/** The folders of the host that a container is given, which it can read, and write unless that is ruled out. */
function mounts(line: CommandLine): Action[] {
  const bound = [
    ...line.all("volume").map((volume) => /^([^:]*):[^:]*(?::(.*))?/s.exec(volume)?.slice(1) ?? []),
    ...line.all("mount").map((mount) => [/(?:^|,)(?:source|src)=([^,]*)/.exec(mount)?.[1], mount]),
  ];
  return bound.flatMap(([path = "", flags = ""]) => {
    // Any other name is a volume that the engine keeps.
    if (!/^[/.~\x1a]/.test(path)) return [];
    return /(?:^|,)(?:ro|readonly)(?:=(?:true|1))?(?:,|$)/.test(flags) ? reads([path]) : edits(path);
  });
}

function run(line: CommandLine): Action[] {
  // After a word that is wholly unknown, which may be a variable of options, the image cannot be told.
  const image = line.operands[0] === undefined ? undefined : line.operands[0] || WILDCARD;
  const lasts = line.has("detach") || line.verb === "create";
  return [
    ...effects("download", [image]),
    ...(lasts ? effects("service", [line.get("name") ?? image]) : effects("run-download", [image])),
    ...mounts(line),
    ...effects("privilege", [line.has("privileged") ? `${line.name} --privileged` : undefined]),
    ...(!isNamed(image) && line.operands.length > 1 ? unknown(line) : []),
  ];
}

const RUN: Program = {
  options: "-d,--detach --name= -v,--volume= --mount= --privileged",
  harmless: `-iPqt -ehlmpuw= --rm --init --interactive --tty --read-only --quiet --publish-all --with-registry-auth
    --restart= --restart-condition= --publish= --expose= --env= --label= --user= --workdir= --hostname= --network=
    --net= --network-alias= --add-host= --dns= --ip= --link= --entrypoint= --platform= --pull= --memory= --cpus= --gpus=
    --shm-size= --ulimit= --tmpfs= --sysctl= --cap-drop= --log-driver= --log-opt= --health-cmd= --health-interval=
    --stop-timeout= --replicas= --constraint= --mode= --secret= --endpoint-mode= --update-order= --update-parallelism=`,
  reads: "--env-file=",
  writes: "--cidfile=",
  // Each of these opens some of the host to the container.
  unknown: "--cap-add= --device= --pid= --ipc= --userns= --security-opt= --volumes-from= --group-add=",
  stopAtOperand: true,
  describe: run,
};

const PULL: Program = {
  harmless: "-aq --quiet --platform=",
  options: "--tls-verify=?",
  isInsecure: (line) => line.get("tls-verify") === "false",
  describe: ({ operands }) => effects("download", named(operands)),
};

const START: Program = { harmless: "-ai -t=", describe: ({ operands }) => effects("service", named(operands)) };

const STOP: Program = {
  harmless: "-fv -st= --force --volumes --time= --signal=",
  describe: ({ operands }) => effects("service", named(operands), "stop"),
};

/** A change to what the engine keeps: its images, networks, volumes and swarm. */
const ENGINE: Program = {
  harmless: `-af -d= --all --force --volumes --attachable --internal --ipv6 --driver= --subnet= --gateway= --label=
    --opt= --filter= --advertise-addr= --listen-addr= --default-addr-pool= --token=`,
  describe: changesSystem,
};

const CONTAINER: Programs = {
  "run create": RUN,
  "start restart unpause": START,
  "stop kill rm pause": STOP,
  "ps ls inspect port top wait": LISTING,
  logs: LOGS,
  prune: ENGINE,
};

const IMAGE: Programs = {
  pull: PULL,
  push: ({ operands }) => effects("upload", named(operands)),
  "tag rmi": ENGINE,
  load: { harmless: "-q --quiet", reads: "-i,--input=", describe: changesSystem },
  save: { options: "-o,--output=", describe: (line) => writes([line.get("output") ?? "-"]) },
};

/** The images and services are in a file, which is not followed. */
function composed(line: CommandLine): ByteString[] {
  return line.operands.length > 0 ? [...line.operands] : [line.get("project-name") ?? line.get("file") ?? "compose"];
}

const COMPOSE: Program = {
  options: "-p,--project-name=",
  harmless: "--profile= --project-directory= --ansi= --progress=",
  asks: "-v",
  reads: "-f,--file= --env-file=",
  optionsComeFirst: true,
  commands: {
    "up start restart create": {
      harmless: `-d -t= --detach --build --force-recreate --remove-orphans --no-deps --no-build --quiet-pull --wait
        --pull= --wait-timeout=`,
      describe: (line) => [...effects("download", [WILDCARD]), ...effects("service", composed(line))],
    },
    "down stop kill rm": {
      harmless: "-fsv -t= --force --volumes --remove-orphans --rmi=",
      describe: (line) => effects("service", composed(line), "stop"),
    },
    pull: { harmless: "-q --quiet --ignore-pull-failures", describe: () => effects("download", [WILDCARD]) },
    "version ps ls config images": LISTING,
    logs: LOGS,
  },
};

export const CONTAINERS: Programs = {
  "docker podman nerdctl": {
    harmless: "-D --debug --log-level=",
    asks: "-v",
    unknown: "-H,--host= -c,--context= --config=",
    optionsComeFirst: true,
    commands: {
      ...CONTAINER,
      ...IMAGE,
      "version info images search stats history": LISTING,
      container: { commands: CONTAINER },
      image: { commands: { ...IMAGE, "ls list inspect": LISTING, "rm prune": ENGINE } },
      "network volume secret config system swarm node": {
        commands: {
          "ls list inspect info df": LISTING,
          "create rm prune connect disconnect init join leave": ENGINE,
        },
      },
      service: {
        commands: {
          create: RUN,
          update: {
            options: "--image=",
            harmless: "-dq --detach --quiet --force --env-add= --replicas=",
            describe: (line) => [
              ...effects("download", line.all("image")),
              ...effects("service", line.operands, "update"),
            ],
          },
          rm: STOP,
          "ls ps inspect": LISTING,
          logs: LOGS,
        },
      },
      login: {
        harmless: "-pu= --username= --password= --password-stdin",
        describe: ({ operands }) => [...effects("upload", named(operands)), ...edits("~/.docker/config.json")],
      },
      buildx: { commands: { "version ls": LISTING } },
      compose: COMPOSE,
    },
  },
  "docker-compose podman-compose": COMPOSE,
};
