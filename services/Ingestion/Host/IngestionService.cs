using Marten;
using Microsoft.Extensions.DependencyInjection;
using Mpi.Hosting;
using Mpi.Ingestion.Domain;

namespace Mpi.Ingestion.Host;

/// <summary>
/// The ingestion service. It receives files by SFTP, email and upload, stores the originals, and writes the journal. It
/// also holds the managers' contact details and the collection calendar.
/// </summary>
internal sealed class IngestionService() : ServiceDefinition(Role.Ingestion)
{
    public override IEnumerable<Type> Consumers =>
        [typeof(ValidationResultConsumer), typeof(RecalculationConsumer), typeof(IndexFeeder)];

    public override IEnumerable<Type> Responders =>
        [
            typeof(JournalResponder),
            typeof(ManagerResponder),
            typeof(CalendarResponder),
            typeof(ReferenceResponder),
            typeof(CorrespondenceResponder),
        ];

    public override void ConfigureStore(StoreOptions options)
    {
        // These names are stored in the database, so they must not change when a type is renamed.
        options.Events.MapEventType<EntryRecorded>("entry-recorded");
        options.Events.MapEventType<SubmissionArrived>("submission-arrived");
        options.Events.MapEventType<SubmissionDecided>("submission-decided");
        options.Events.MapEventType<SubmissionJudged>("submission-judged");
        options.Events.MapEventType<RecalculationStarted>("recalculation-started");
        options.Events.MapEventType<RecalculationConcluded>("recalculation-concluded");
        options.Schema.For<IdempotencyRecord>().DocumentAlias("delivery");
        options.Schema.For<ManagerContact>().DocumentAlias("contact");
        options.Schema.For<FiledSubmission>().DocumentAlias("submission");
        options.Schema.For<HolidayOverride>().DocumentAlias("holiday");
        options.Schema.For<KnownRelease>().DocumentAlias("release");
        options.Schema.For<OutgoingEmail>().DocumentAlias("letter");
        options.Schema.For<PendingReceipt>().DocumentAlias("receipt");
        options.Schema.For<MailboxCursor>().DocumentAlias("mailbox");
        options.Schema.For<ZipSalts>().DocumentAlias("salts");
    }

    public override void AddServices(IServiceCollection services, Settings settings)
    {
        services
            .AddStreams<Journal>((journal, stored) => journal.Evolve(((EntryRecorded)stored).Entry))
            .AddStreams<SubmissionState>((submission, stored) => submission.Evolve(stored))
            .AddStreams<RecalculationState>(
                (_, stored) => new RecalculationState(Running: stored is RecalculationStarted)
            )
            .AddSingleton(
                new DropFolder(settings.Required("MPI_DROP", "the folder that holds the managers' SFTP folders"))
            )
            .AddSingleton(
                new PasswordEncryption(
                    settings.Required(
                        "MPI_SECRET_KEY",
                        "a long random secret, which encrypts the managers' ZIP passwords"
                    )
                )
            )
            .AddSingleton(DropTiming.From(settings))
            .AddSingleton(MailSettings.From(settings))
            .AddSingleton<JournalWriter>()
            .AddSingleton<DecisionRecorder>()
            .AddSingleton<RepeatedZipDetector>()
            .AddSingleton<MailConnector>()
            .AddSingleton<SubmissionIntake>()
            .AddSingleton<Contacts>()
            .AddSingleton<CollectionCalendar>()
            .AddHostedService<DropWatcher>()
            .AddHostedService<ReceiptWriter>()
            .AddHostedService<DeadlineReminder>()
            .AddHostedService<EmailSender>()
            .AddHostedService<CollectionGauges>();
        if (settings.Optional("MPI_IMAP") is not null)
            services.AddHostedService<MailIntake>();
    }

    public override object? MessageFor(object stored) =>
        stored switch
        {
            EntryRecorded { Entry: { Input: FileSent } entry } => new SubmissionReceived(entry),
            EntryRecorded { Entry: var entry } => new DecisionRecorded(entry),
            _ => null,
        };

    /// <remarks>
    /// Validation may have lost its data, and a later version may be able to read a file that was refused. Each entry
    /// therefore goes with the refusals that it caused, so that history stays as it was published.
    /// </remarks>
    public override async Task<Func<object, object?>> PrepareResendAsync(
        IQuerySession session,
        CancellationToken cancellationToken
    )
    {
        var events = await session
            .Events.QueryAllRawEvents()
            .Where(stored => stored.EventTypeName == "submission-judged")
            .ToListAsync(cancellationToken);
        var refusals = events
            .Select(stored => (SubmissionJudged)stored.Data)
            .Where(judged => judged.Verdict.Outcome == Outcome.Refused)
            .GroupBy(judged => judged.Entry, judged => judged.Verdict)
            .ToDictionary(group => group.Key, group => group.ToImmutableList());

        return stored =>
            MessageFor(stored) switch
            {
                SubmissionReceived file => file with
                {
                    EarlierRefusals = refusals.GetValueOrDefault(file.Entry.Number),
                },
                DecisionRecorded decision => decision with
                {
                    EarlierRefusals = refusals.GetValueOrDefault(decision.Entry.Number),
                },
                _ => null,
            };
    }
}
