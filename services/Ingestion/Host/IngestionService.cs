using Marten;
using Microsoft.Extensions.DependencyInjection;
using Mpi.History;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;

namespace Mpi.Ingestion.Host;

/// <summary>Keeps the originals and the journal, and knows the managers and the calendar.</summary>
internal sealed class IngestionService() : Service(Role.Ingestion)
{
    public override IEnumerable<Type> Consumers => [typeof(VerdictConsumer), typeof(RecalculationConsumer), typeof(IndexFeeder)];

    public override IEnumerable<Type> Responders =>
        [typeof(JournalResponder), typeof(ManagerResponder), typeof(CalendarResponder), typeof(ReferenceResponder)];

    public override void ConfigureStore(StoreOptions options)
    {
        options.Events.MapEventType<EntryRecorded>("entry-recorded");
        options.Events.MapEventType<SubmissionArrived>("submission-arrived");
        options.Events.MapEventType<SubmissionDecided>("submission-decided");
        options.Events.MapEventType<SubmissionJudged>("submission-judged");
        options.Events.MapEventType<RecalculationStarted>("recalculation-started");
        options.Events.MapEventType<RecalculationConcluded>("recalculation-concluded");
        options.Schema.For<Delivery>().DocumentAlias("delivery");
        options.Schema.For<ManagerContact>().DocumentAlias("contact");
        options.Schema.For<FiledSubmission>().DocumentAlias("submission");
        options.Schema.For<HolidayOverride>().DocumentAlias("holiday");
        options.Schema.For<KnownRelease>().DocumentAlias("release");
        options.Schema.For<Letter>().DocumentAlias("letter");
        options.Schema.For<OwedReceipt>().DocumentAlias("receipt");
        options.Schema.For<MailboxCursor>().DocumentAlias("mailbox");
    }

    public override void AddServices(IServiceCollection services, Settings settings)
    {
        services
            .AddStreams<Journal>((journal, stored) => journal.After(((EntryRecorded)stored).Entry))
            .AddStreams<SubmissionLife>((submission, stored) => submission.After(stored))
            .AddStreams<Recalculation>((_, stored) => new Recalculation(Running: stored is RecalculationStarted))
            .AddSingleton(new Drop(settings.Required("MPI_DROP", "the folder that holds the managers' SFTP folders")))
            .AddSingleton(
                new Vault(settings.Required("MPI_SECRET_KEY", "a long random secret, which encrypts the managers' ZIP passwords")))
            .AddSingleton(DropTiming.From(settings))
            .AddSingleton(MailSettings.From(settings))
            .AddSingleton<Registrar>().AddSingleton<Reception>().AddSingleton<Contacts>().AddSingleton<Calendar>()
            .AddHostedService<DropWatcher>().AddHostedService<ReceiptWriter>().AddHostedService<Reminder>().AddHostedService<Postman>()
            .AddHostedService<CollectionGauges>();
        if (settings.Optional("MPI_IMAP") is not null)
            services.AddHostedService<MailIntake>();
    }

    public override object? MessageFor(object stored) => stored switch
    {
        EntryRecorded { Entry: { Input: FileSent } entry } => new SubmissionReceived(entry),
        EntryRecorded { Entry: var entry } => new DecisionRecorded(entry),
        _ => null,
    };
}
