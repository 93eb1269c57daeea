using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Mpi.Hosting;

/// <summary>Reports what needs an operator in this service: failed entries, and failing background work.</summary>
internal sealed class ServiceGauges(ServiceDefinition service, FailedEntries failedEntries, IServiceProvider services)
    : Gauges
{
    protected override void Define()
    {
        var stage = KeyValuePair.Create<string, object?>("mpi.stage", service.Name);
        Add(QueueGauges.Name, QueueGauges.Description, async token =>
        {
            var failed = await failedEntries.ListAsync(token);
            return [new Measurement<int>(failed.Count, stage, new("mpi.state", "failed"), new("mpi.place", "inbox"))];
        });
        Add("mpi.troubles", "Problems with background work, which `mpi status` lists", _ =>
        {
            var workers = services.GetServices<IHostedService>().OfType<PollingWorker>();
            var count = workers.Sum(worker => worker.Failures.Count());
            return Task.FromResult<IEnumerable<Measurement<int>>>([new Measurement<int>(count, stage)]);
        });
    }
}
