using Marten;
using MassTransit;
using Mpi.Hosting;

namespace Mpi.Ingestion.Host;

/// <summary>Answers requests to see who has delivered a quarter, and to add or remove a holiday.</summary>
internal sealed class CalendarResponder(IDocumentStore store, CollectionCalendar calendar, TimeProvider clock)
    : IConsumer<ReadCollection>,
        IConsumer<OverrideHoliday>
{
    public async Task Consume(ConsumeContext<ReadCollection> context) =>
        await context.RespondWithResultAsync<QuarterCollection>(
            await calendar.CollectionAsync(context.Message.Quarter, context.CancellationToken)
        );

    public async Task Consume(ConsumeContext<OverrideHoliday> context)
    {
        var (day, holiday, by, reason) = context.Message;
        if (!Names.IsValid(reason))
        {
            await context.RespondWithResultAsync<Done>(
                new Refusal($"Give the reason as one line of at most {Names.MaxLength} characters.")
            );
            return;
        }

        await using var session = store.LightweightSession();
        session.Store(new HolidayOverride($"{day:O}", holiday, by, clock.GetUtcNow(), reason));
        await session.SaveChangesAsync(context.CancellationToken);
        await context.RespondWithResultAsync<Done>(new Done());
    }
}
