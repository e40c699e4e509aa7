# docs/operating.md shows how to build and run this image.
FROM golang:1.26-trixie AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=dev
RUN go build -trimpath -ldflags "-s -w -X main.release=$VERSION" -o /keytrail ./cmd/keytrail \
 && scripts/licences >/THIRD_PARTY_LICENSES.txt

FROM debian:trixie-slim
RUN apt-get update \
 && apt-get install -y --no-install-recommends ca-certificates wordnet-base \
 && rm -rf /var/lib/apt/lists/* \
 && useradd --uid 7700 --home-dir /var/lib/keytrail keytrail \
 && install -d -o keytrail -g keytrail /var/lib/keytrail /data
COPY --from=build /keytrail /usr/local/bin/
COPY --from=build /src/LICENSE /THIRD_PARTY_LICENSES.txt /usr/share/doc/keytrail/
USER keytrail
# Other machines can reach this address, so the server needs KEYTRAIL_READ_KEY or KEYTRAIL_PUBLIC=true.
ENV KEYTRAIL_DB=/var/lib/keytrail KEYTRAIL_ADDR=:7700
VOLUME /var/lib/keytrail
EXPOSE 7700
ENTRYPOINT ["keytrail"]
CMD ["serve", "/data"]
