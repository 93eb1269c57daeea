# One image for every role, the migration and the SFTP server. Build it from the repository's root.
# Ubuntu's own archive has .NET 10 and OpenSSH, so one rebuild brings the security fixes for both.

FROM ubuntu:24.04 AS build
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends ca-certificates dotnet-sdk-10.0
ENV DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.nuget/packages \
    dotnet publish services/Cli/Mpi.Cli.csproj --configuration Release --output /app --use-current-runtime --no-self-contained \
      -property:RunAnalyzers=false -property:PublishReadyToRun=true

FROM ubuntu:24.04
# The package's host keys are removed, since every copy of the image would share them.
# A new volume takes its owner from the folder it is mounted on.
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
      aspnetcore-runtime-10.0 ca-certificates curl openssh-server tzdata \
 && rm -rf /var/lib/apt/lists/* /etc/ssh/ssh_host_* \
 && useradd --uid 10001 --user-group --shell /bin/sh --home-dir /tmp mpi \
 && install -d -o mpi -g mpi -m 700 /srv/drop /srv/sshd \
 && ln -s /app/mpi /usr/local/bin/mpi
COPY --from=build /app /app
COPY deploy/sshd_config deploy/serve-sftp.sh /etc/mpi/
ENV MASSTRANSIT_USAGE_TELEMETRY=false
USER 10001:10001
ENTRYPOINT ["mpi"]
