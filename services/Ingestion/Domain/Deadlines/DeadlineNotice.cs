namespace Mpi.Ingestion.Domain;

/// <summary>An email that tells a manager that a quarter's deadline is coming or has passed.</summary>
/// <param name="Kind">A manager gets each kind at most once a quarter.</param>
internal sealed record DeadlineNotice(string Kind, string Subject, string Body)
{
    /// <summary>
    /// Returns the one notice that applies today, or null if none does. Earlier notices are skipped, so that a manager
    /// does not get three at once after the platform has been down.
    /// </summary>
    public static DeadlineNotice? Due(DateOnly today, Deadline deadline, ManagerDelivery delivery)
    {
        var quarter = deadline.Quarter;
        var day = $"{deadline.Day:dddd d MMMM yyyy}";
        var status = DescribeStatus(delivery);
        var daysLeft = deadline.Day.DayNumber - today.DayNumber;
        return (delivery, daysLeft) switch
        {
            ({ Status: Delivered.Accepted or Delivered.Checking }, _) => null,
            ({ Late: true }, < 0) => Create(
                "overdue",
                $"Your returns for {quarter} are late",
                $"They were due on {day}. {status}"
            ),
            (_, < 0) => null,
            (_, <= 1) => Create("last-reminder", $"Last reminder: returns for {quarter} are due on {day}", status),
            (_, <= 7) => Create("reminder", $"Reminder: returns for {quarter} are due on {day}", status),
            _ => Create(
                "notice",
                $"Returns for {quarter} are due on {day}",
                $"The quarter runs from {quarter.FirstMonth} to {quarter.LastMonth}."
            ),
        };

        DeadlineNotice Create(string kind, string subject, string detail) =>
            new(
                kind,
                subject,
                $"To {delivery.Manager}\n\n{subject}.\n{detail}\n\nSend the file by SFTP, "
                    + "or by email in a ZIP encrypted with your password.\n"
            );
    }

    /// <summary>Tells a manager that still owes a quarter's file where it stands.</summary>
    public static string DescribeStatus(ManagerDelivery delivery) =>
        delivery.Status == Delivered.Refused
            ? $"Your last file, submission {delivery.Submission}, was refused. Its receipt says how to correct it."
            : "No file has been accepted for it yet.";
}
