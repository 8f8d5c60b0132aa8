# MOMBO_TOKEN=... docker compose up --detach --scale worker=4
name: mombo

x-mombo: &mombo
  image: mombo:0.2.0
  pull_policy: never
  environment:
    MOMBO_TOKEN: ${MOMBO_TOKEN:?set it to a long random word}
    # For the addresses in the log.
    MOMBO_PUBLIC_HOST: ${MOMBO_PUBLIC_HOST:-${MOMBO_BIND:-127.0.0.1}}
    TZ: ${TZ:-UTC}
  restart: unless-stopped
  # A worker may take 10 s to hand its work back.
  stop_grace_period: 15s
  read_only: true
  cap_drop: [ALL]
  security_opt: [no-new-privileges:true]

services:
  coordinator:
    <<: *mombo
    build:
      context: ../..
      dockerfile: deploy/image/Dockerfile
      args:
        MOMBO_COMMIT: ${MOMBO_COMMIT:-}
    command: coordinator --listen :7878 --http :7879 --health 127.0.0.1:7880 --state /var/lib/mombo --keep-days 30
    ports:
      - ${MOMBO_BIND:-127.0.0.1}:7878:7878
      - ${MOMBO_BIND:-127.0.0.1}:7879:7879
    volumes:
      - state:/var/lib/mombo
    # For XLSX timetables.
    tmpfs: [/tmp]
    healthcheck:
      # That port never speaks TLS.
      test: [CMD, /usr/local/bin/mombo, health, "--coordinator=http://127.0.0.1:7880"]
      interval: 10s

  worker:
    <<: *mombo
    command: worker --coordinator http://coordinator:7878 --threads ${MOMBO_THREADS:-2}
    cpus: ${MOMBO_THREADS:-2}
    # So that the workers stop first.
    depends_on: [coordinator]

volumes:
  state:
