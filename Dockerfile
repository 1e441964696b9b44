FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
# Compiled ahead of time for the platform that is being built, so that a pod starts sooner.
RUN dotnet publish src/Worker -c Release --use-current-runtime --no-self-contained -p:PublishReadyToRun=true -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
# The image's own unprivileged user. It is a number so that Kubernetes can check runAsNonRoot.
USER 1654
EXPOSE 8080
ENTRYPOINT ["dotnet", "/app/streamcal.dll"]
CMD ["serve", "--models", "/models", "--urls", "http://0.0.0.0:8080"]
