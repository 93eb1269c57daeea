namespace Mpi.Ingestion.Domain;

/// <summary>A letter about a deadline.</summary>
/// <param name="Kind">A manager gets each kind at most once a quarter.</param>
internal sealed record DeadlineNotice(string Kind, string Subject, string Body)
{
    /// <summary>Only the notice that fits the day, so that a platform that was down does not send three at once.</summary>
    public static DeadlineNotice? Due(DateOnly today, Deadline deadline, ManagerDelivery delivery)
    {
        var (quarter, day) = (deadline.Quarter, $"{deadline.Day:dddd d MMMM yyyy}");
        var state =
            delivery.Status == Delivered.Refused
                ? $"Your last file, submission {delivery.Submission}, was refused. Its receipt says how to mend it."
                : "No file has been accepted for it yet.";
        var daysLeft = deadline.Day.DayNumber - today.DayNumber;
        return (delivery, daysLeft) switch
        {
            ({ Status: Delivered.Accepted or Delivered.Checking }, _) => null,
            ({ Late: true }, < 0) => Write(
                "overdue",
                $"Your returns for {quarter} are late",
                $"They were due on {day}. {state}"
            ),
            (_, < 0) => null,
            (_, <= 1) => Write("last-reminder", $"Last reminder: returns for {quarter} are due on {day}", state),
            (_, <= 7) => Write("reminder", $"Reminder: returns for {quarter} are due on {day}", state),
            _ => Write(
                "notice",
                $"Returns for {quarter} are due on {day}",
                $"The quarter runs from {quarter.FirstMonth} to {quarter.LastMonth}."
            ),
        };

        DeadlineNotice Write(string kind, string subject, string detail) =>
            new(
                kind,
                subject,
                $"To {delivery.Manager}\n\n{subject}.\n{detail}\n\nSend the file by SFTP, "
                    + "or by email in a ZIP encrypted with your password.\n"
            );
    }
}
