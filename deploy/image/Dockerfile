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
USER 65532:65532
EXPOSE 7878 7879
ENTRYPOINT ["/usr/local/bin/mombo"]
CMD ["--help"]
