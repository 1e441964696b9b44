using System.Reflection;
using Confluent.Kafka;
using Confluent.Kafka.Admin;

namespace StreamCal.Streaming.Tests.Kafka;

/// <summary>Stands in for a managed cluster's answer to CreateTopics, which the embedded broker does not give.</summary>
public class CreatingAdmin : DispatchProxy
{
    private IAdminClient real;
    private Func<TopicSpecification, ErrorCode> create;

    public static IAdminClient Around(IAdminClient real, Func<TopicSpecification, ErrorCode> create)
    {
        IAdminClient admin = Create<IAdminClient, CreatingAdmin>();
        ((CreatingAdmin)admin).real = real;
        ((CreatingAdmin)admin).create = create;
        return admin;
    }

    protected override object Invoke(MethodInfo targetMethod, object[] args)
    {
        if (targetMethod.Name != nameof(IAdminClient.CreateTopicsAsync))
        {
            return targetMethod.Invoke(real, args);
        }

        List<CreateTopicReport> reports =
            [.. ((IEnumerable<TopicSpecification>)args[0])
                .Select(topic => new CreateTopicReport { Topic = topic.Name, Error = create(topic) })];
        return reports.Exists(report => report.Error.IsError) ? Task.FromException(new CreateTopicsException(reports)) : Task.CompletedTask;
    }
}
