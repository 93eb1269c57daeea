using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Ingestion.Host;
using Mpi.Performance;

namespace Mpi.UnitTests;

public sealed class CalendarTests
{
    private static readonly Deadline April = new(Q("2025Q1"), new DateOnly(2025, 4, 22));

    [Theory]
    [InlineData("2025Q1", "2025-04-22")] // The 21st is Easter Monday.
    [InlineData("2019Q1", "2019-04-23")] // The 21st is Easter Sunday.
    [InlineData("2024Q2", "2024-07-22")] // The 21st is a Sunday.
    [InlineData("2024Q4", "2025-01-21")]
    public void The_deadline_is_the_21st_or_the_next_business_day(string quarter, string day) =>
        Assert.Equal(
            DateOnly.Parse(day),
            BusinessDays.Standard.DeadlineFor(Q(quarter), MethodologySchedule.Original).Day
        );

    [Fact]
    public void An_operator_can_add_or_remove_a_holiday()
    {
        Assert.Equal(23, DeadlineWith(22, holiday: true));
        Assert.Equal(21, DeadlineWith(21, holiday: false));

        static int DeadlineWith(int day, bool holiday) =>
            new BusinessDays(new Dictionary<DateOnly, bool> { [new(2025, 4, day)] = holiday })
                .DeadlineFor(Q("2025Q1"), MethodologySchedule.Original)
                .Day.Day;
    }

    [Fact]
    public void The_methodology_sets_the_day_of_the_deadline()
    {
        var schedule = MethodologySchedule.Original.After(
            new MethodologyAdopted(2, Q("2025Q1"), new Methodology { DeadlineDay = 15 })
        );

        Assert.Equal(new DateOnly(2025, 4, 15), BusinessDays.Standard.DeadlineFor(Q("2025Q1"), schedule).Day);
    }

    // Jubilees, VE Day, the state funeral, the coronation and substitute days, with the usual days that they replaced.
    [Theory]
    [InlineData("2012-06-04", false)]
    [InlineData("2012-06-05", false)]
    [InlineData("2012-05-28", true)]
    [InlineData("2020-05-08", false)]
    [InlineData("2020-05-04", true)]
    [InlineData("2021-12-28", false)]
    [InlineData("2022-06-02", false)]
    [InlineData("2022-06-03", false)]
    [InlineData("2022-05-30", true)]
    [InlineData("2022-09-19", false)]
    [InlineData("2023-05-08", false)]
    public void Moved_and_special_bank_holidays_are_known(string day, bool business) =>
        Assert.Equal(business, BusinessDays.Standard.IsBusinessDay(DateOnly.Parse(day)));

    [Theory]
    [InlineData("2025-04-22T22:59:59Z", "2024Q4")]
    [InlineData("2025-04-22T23:00:00Z", "2025Q1")]
    [InlineData("2025-01-21T23:59:59Z", "2024Q3")]
    [InlineData("2025-01-22T00:00:00Z", "2024Q4")]
    public void A_deadline_passes_at_midnight_in_London(string instant, string passed) =>
        Assert.Equal(
            Q(passed),
            BusinessDays
                .Standard.LastPassedDeadline(
                    BusinessDays.LondonDate(DateTimeOffset.Parse(instant)),
                    MethodologySchedule.Original
                )
                .Quarter
        );

    [Fact]
    public void A_managers_delivery_status_follows_from_its_files()
    {
        var takeOn = Submission(1, Outcome.Accepted, "2024Q4");

        Assert.Equal((Delivered.NotTakenOn, false, null), Delivery());
        Assert.Equal((Delivered.NotTakenOn, false, null), Delivery(Submission(1, Outcome.Accepted, "2025Q2")));
        Assert.Equal((Delivered.Missing, false, null), Delivery(takeOn));
        Assert.Equal((Delivered.Missing, false, null), Delivery(takeOn, Submission(2, Outcome.Voided, null)));
        Assert.Equal((Delivered.Missing, false, null), Delivery(takeOn, Submission(2, Outcome.Refused, "2024Q4")));
        Assert.Equal((Delivered.Checking, false, 2), Delivery(takeOn, Submission(2, null, null)));
        Assert.Equal((Delivered.Refused, false, 2), Delivery(takeOn, Submission(2, Outcome.Refused, null)));
        Assert.Equal(
            (Delivered.Accepted, false, 2),
            Delivery(takeOn, Submission(2, Outcome.Accepted, "2025Q1"), Submission(3, Outcome.Refused, null))
        );
        Assert.Equal(
            (Delivered.Accepted, true, 2),
            Delivery(takeOn, Submission(2, Outcome.Accepted, "2025Q1") with { Late = true })
        );
        Assert.Equal((Delivered.Accepted, true, 2), Delivery(takeOn, Submission(2, Outcome.Accepted, "2025Q2")));
    }

    [Theory]
    [InlineData(1, "notice")]
    [InlineData(14, "notice")]
    [InlineData(15, "reminder")]
    [InlineData(20, "reminder")]
    [InlineData(21, "last-reminder")]
    [InlineData(22, "last-reminder")]
    [InlineData(23, "overdue")]
    public void A_missing_manager_gets_the_one_notice_that_fits_the_day(int day, string kind)
    {
        var notice = DeadlineNotice.Due(
            new DateOnly(2025, 4, day),
            April,
            new ManagerDelivery("Acme", Delivered.Missing, Late: day > 22)
        )!;

        Assert.Equal(kind, notice.Kind);
        Assert.Contains("Tuesday 22 April 2025", notice.Body);
    }

    [Fact]
    public void No_notice_goes_to_a_manager_that_has_sent_or_owes_nothing()
    {
        Assert.Null(DeadlineNotice.Due(April.Day, April, new ManagerDelivery("Acme", Delivered.Accepted, Late: false)));
        Assert.Null(DeadlineNotice.Due(April.Day, April, new ManagerDelivery("Acme", Delivered.Checking, Late: false)));
        Assert.Null(
            DeadlineNotice.Due(
                April.Day.AddDays(1),
                April,
                new ManagerDelivery("Acme", Delivered.NotTakenOn, Late: false)
            )
        );
    }

    [Fact]
    public void A_reminder_says_that_the_last_file_was_refused() =>
        Assert.Contains(
            "submission 7",
            DeadlineNotice.Due(April.Day, April, new ManagerDelivery("Acme", Delivered.Refused, false, 7))!.Body
        );

    private static FiledSubmission Submission(long number, Outcome? outcome, string? quarter) =>
        new(
            number,
            "Acme",
            new DateTimeOffset(2025, 4, 10, 9, 0, 0, TimeSpan.Zero),
            outcome,
            quarter is null ? null : Q(quarter)
        );

    private static (Delivered Status, bool Late, long? Submission) Delivery(params List<FiledSubmission> files)
    {
        var delivery = CollectionCalendar.DeliveryOf("Acme", files, April.Quarter);
        return (delivery.Status, delivery.Late, delivery.Submission);
    }
}
