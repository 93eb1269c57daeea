namespace Mpi.EndToEndTests;

/// <summary>Checks that a service recovers from a failed database commit.</summary>
public sealed class FailedCommitTests(SharedServers servers)
{
    [Fact]
    public async Task The_tombstone_of_a_failed_commit_is_not_published_or_audited_and_does_not_block_startup()
    {
        await using var platform = await TestPlatform.StartAsync(servers);

        // A deferred trigger fails the commit itself, as a lost connection would. It fails only once, because a
        // rollback does not undo the sequence.
        await Sql.ExecuteAsync(
            platform.OwnerConnectionString,
            """
            create sequence public.commits;
            create function public.fail_once() returns trigger language plpgsql security definer as $$ begin
                if nextval('public.commits') = 1 then raise connection_failure; end if;
                return null;
            end $$;
            create constraint trigger fail_once after insert on risk.mt_events initially deferred
                for each row execute function public.fail_once();
            """
        );
        await platform.MpiAsync("manager", "add", "Acme");
        await TestTimeout.UntilAsync(async () =>
            await Sql.ColumnAsync(
                platform.OwnerConnectionString,
                "select seq_id from risk.mt_events where type = 'tombstone'"
            )
                is ["1"]
        );

        await platform.StopAsync(Role.Risk);
        await Sql.ExecuteAsync(
            platform.OwnerConnectionString,
            "delete from risk.mt_event_progression where name like 'relay:%'"
        );
        await platform.StartAsync();
        (await platform.SubmitAsync("Acme", SampleReturns.TakeOn("Acme"))).AssertSucceeded();

        await platform.MpiAsync("replay", "--rebuild");
        await platform.MpiAsync("replay", "--verify");
        Assert.Equal(
            ["2"],
            await Sql.ColumnAsync(
                platform.OwnerConnectionString,
                "select count(*) from publication.mt_events where type = 'drafts-prepared'"
            )
        );
    }
}
