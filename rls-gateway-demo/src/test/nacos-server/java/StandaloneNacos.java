import com.alibaba.nacos.NacosServerBasicApplication;
import com.alibaba.nacos.NacosServerWebApplication;
import com.alibaba.nacos.core.listener.startup.NacosStartUp;
import com.alibaba.nacos.core.listener.startup.NacosStartUpManager;
import com.alibaba.nacos.sys.env.DeploymentType;
import com.alibaba.nacos.sys.env.EnvUtil;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/** Nacos without its console. It consists of two Spring contexts, and wants to be told before each one starts. */
public final class StandaloneNacos {

    private StandaloneNacos() {}

    public static void main(String[] args) {
        EnvUtil.setDeploymentType(DeploymentType.SERVER);
        ConfigurableApplicationContext services = phase(NacosStartUp.CORE_START_UP_PHASE, NacosServerBasicApplication.class)
                .web(WebApplicationType.NONE)
                .run(args);
        phase(NacosStartUp.WEB_START_UP_PHASE, NacosServerWebApplication.class)
                .parent(services)
                .run(args);
    }

    private static SpringApplicationBuilder phase(String name, Class<?> application) {
        NacosStartUpManager.start(name);
        return new SpringApplicationBuilder(application);
    }
}
