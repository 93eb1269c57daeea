using OpenTelemetry.Exporter;

namespace Mpi.Hosting;

/// <summary>The OTLP variables for one signal, such as <c>OTEL_EXPORTER_OTLP_TRACES_ENDPOINT</c>.</summary>
/// <remarks>
/// <c>AddOtlpExporter</c> reads only the variables that all signals share. <c>UseOtlpExporter</c> reads these too, but
/// always exports every signal, so it would send metrics and logs to a trace store.
/// </remarks>
/// <param name="signal">TRACES or METRICS.</param>
internal sealed class OtlpSignalSettings(Settings settings, string signal)
{
    public bool HasSharedEndpoint => settings.Optional("OTEL_EXPORTER_OTLP_ENDPOINT") is not null;

    public bool HasOwnEndpoint => settings.Optional(Variable("ENDPOINT")) is not null;

    /// <summary>Overrides the shared options with those that are set for this signal.</summary>
    public void ApplyTo(OtlpExporterOptions options)
    {
        if (settings.Url(Variable("ENDPOINT"), "http", "https") is { } endpoint)
            options.Endpoint = endpoint;

        if (settings.Optional(Variable("HEADERS")) is { } headers)
            options.Headers = headers;

        if (int.TryParse(settings.Optional(Variable("TIMEOUT")), out var milliseconds))
            options.TimeoutMilliseconds = milliseconds;

        options.Protocol = settings.Optional(Variable("PROTOCOL")) switch
        {
            "grpc" => OtlpExportProtocol.Grpc,
            "http/protobuf" => OtlpExportProtocol.HttpProtobuf,
            _ => options.Protocol,
        };
        options.Compression = settings.Optional(Variable("COMPRESSION")) switch
        {
            "gzip" => OtlpExportCompression.GZip,
            "none" => OtlpExportCompression.None,
            _ => options.Compression,
        };
    }

    private string Variable(string option) => $"OTEL_EXPORTER_OTLP_{signal}_{option}";
}
