using System.Diagnostics;
using OpenTelemetry;
using OpenTelemetry.Trace;

namespace Mpi.Hosting;

/// <summary>
/// The default sampler for spans that have no parent. It keeps all but client spans: a database query outside any other
/// work is background polling, which would start several traces a second.
/// </summary>
internal sealed class SkipPollingSampler : Sampler
{
    public override SamplingResult ShouldSample(in SamplingParameters samplingParameters) =>
        new(samplingParameters.Kind != ActivityKind.Client);
}

/// <summary>
/// Drops the same spans as <see cref="SkipPollingSampler"/> when <c>OTEL_TRACES_SAMPLER</c> has chosen another sampler.
/// Exporters skip a span that is not marked as recorded.
/// </summary>
internal sealed class SkipPollingProcessor : BaseProcessor<Activity>
{
    public override void OnStart(Activity data)
    {
        if (data.Kind == ActivityKind.Client && data.ParentSpanId == default)
            data.ActivityTraceFlags &= ~ActivityTraceFlags.Recorded;
    }
}
