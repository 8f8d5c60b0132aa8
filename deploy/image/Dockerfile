# Built from the project's root, as docs/deploy.md shows.
FROM docker.io/library/rust:1-bookworm AS build
WORKDIR /source
COPY . .
# The source comes without .git, so `mombo --version` has to be told its commit.
ARG MOMBO_COMMIT
RUN cargo build --release --locked && deploy/image/root.sh target/release/mombo /image

FROM scratch
LABEL org.opencontainers.image.title="mombo" org.opencontainers.image.licenses="MIT OR Apache-2.0"
COPY --from=build /image /
# A new volume takes its owner from here.
COPY --from=build --chown=65532:65532 /image/tmp /var/lib/mombo
# Where a user mounts her own files.
WORKDIR /work
# The app keeps its plans in /var/lib/mombo. A browser reaches it at a published port, and not by the container's name.
ENV XDG_DATA_HOME=/var/lib MOMBO_PUBLIC_HOST=127.0.0.1
USER 65532:65532
EXPOSE 7877 7878 7879
ENTRYPOINT ["/usr/local/bin/mombo"]
CMD ["--help"]
